"""A folder for each chapter, named as its notebook is without the number."""
