"""What refuses a contract's record, or draws a warning."""
