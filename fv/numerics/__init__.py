"""This package holds the linear algebra and the iterations, which know nothing of the physics."""
