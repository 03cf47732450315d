"""An exported site whose widgets are answered by Python in the visitor's browser."""
