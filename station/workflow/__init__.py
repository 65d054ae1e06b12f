"""What an operator does: connect, calibrate, measure, log, look up."""
