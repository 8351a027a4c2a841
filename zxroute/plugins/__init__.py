"""Ways to use zxroute from inside other libraries."""
