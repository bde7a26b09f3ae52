"""`make bench`: the same DOS programs on Atrium and on its peers, timed on the host."""
