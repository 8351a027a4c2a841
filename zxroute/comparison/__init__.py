"""zxroute beside other compilers, on one circuit."""
