"""Odd problems, solved by bnc and by something plain, which must agree."""
