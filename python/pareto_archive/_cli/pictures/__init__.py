"""`--plot`. `request` gathers what a picture shows, and `files` has the package draw it."""
