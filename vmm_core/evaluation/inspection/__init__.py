"""The arithmetic behind looking at a result: axes, averages, notes, bars and passages."""
