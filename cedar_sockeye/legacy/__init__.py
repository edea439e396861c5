"""What an earlier release offered, and the product no longer uses. It is kept for old programs.

Nothing in the product imports this package. `model/moved.py` lists each name under the module that
used to hold it, and loads it from here when a program first asks for it.
"""
