"""MacLeod's survey, "Elliptic Curves in Recreational Number Theory" (arXiv:1610.03430)."""
