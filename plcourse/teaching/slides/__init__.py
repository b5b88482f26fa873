"""Lecture slides, whose every sentence, formula and figure is taken from a chapter's notebook."""
