"""What `import smolap` offers, and what the commands call: the user's own terms in, a report out."""
