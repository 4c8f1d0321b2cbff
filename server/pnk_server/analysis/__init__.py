"""Questions about the text that features share. Must not evaluate, or talk to the editor."""
