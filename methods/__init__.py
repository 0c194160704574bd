"""The arithmetic of the test methods. Plain values go in and come out; nothing here knows Django."""
