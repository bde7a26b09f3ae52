"""The course's tools: writing a lab's hand-out, grading it, and checking the labs themselves."""
