"""Step through a dynamic programme, as a grid, a trellis or beer jugs."""
