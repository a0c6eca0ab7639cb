from hypothesis import settings

# Seeded and quick: every run draws the same examples.
settings.register_profile("cfsverify", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("cfsverify")
