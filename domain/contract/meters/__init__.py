"""What meters count: readings, periods, peaks and estimates."""
