"""Exam questions whose numbers come from a lecturer's seed, and their exports."""
