"""Five published models, each declared once, with the claims of its paper."""
