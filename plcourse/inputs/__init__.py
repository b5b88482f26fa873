"""Checking the arguments that users pass, and wording the messages that refuse them."""
