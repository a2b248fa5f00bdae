"""The claim language: claims and their files, the tree, its parser and its two printed forms."""
