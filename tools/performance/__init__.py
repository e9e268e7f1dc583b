"""Times beside the peers, for docs/performance.md."""
