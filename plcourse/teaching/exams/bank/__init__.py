"""The questions, one module a chapter. Every module in this folder is found automatically."""
