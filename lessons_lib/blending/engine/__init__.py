"""Fast paths and workings of this part. No chapter needs them to be read."""
