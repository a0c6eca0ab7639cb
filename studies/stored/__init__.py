"""`python -m studies.stored` renews or confirms the shell results that come with the package."""
