"""From a record to what people read: the results table, its statistics, a summary and report.html."""
