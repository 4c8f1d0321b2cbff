"""The parts of a topology's picture, which `networks` puts together.

A map is made of `shapes`, in pixels from its top left corner. `painters` turn those into a file.
"""
