/* Stands in for Rust's personality routine. No frame has anything to clean up: _URC_CONTINUE_UNWIND. */
int smirnov_personality(void);
int smirnov_personality(void) { return 8; }
