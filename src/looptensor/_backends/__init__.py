"""The scalar libraries in this build, and the choice among them."""
