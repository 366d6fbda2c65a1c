"""The lemmas, a folder to each: its states, its moves, its exact pass and its lines in the file."""
