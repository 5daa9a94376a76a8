"""From the user's arguments to checked events."""
