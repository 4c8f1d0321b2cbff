"""The editor's buffers and the disk, as parsed documents. Knows no query result or feature."""
