"""Results as text for people, JSON, JUnit XML or CSV. Knows no worker, and writes no file."""
