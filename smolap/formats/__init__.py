"""Bytes in, a model or a table out, and back."""
