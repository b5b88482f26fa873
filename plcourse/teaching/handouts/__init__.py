"""What a lecturer gives to students: notebooks without solutions, and the package to run them."""
