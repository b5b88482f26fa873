"""What all results have in common: how they print, their intervals, and saving them."""
