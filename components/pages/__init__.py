"""One module for each page. site.py lists them."""
