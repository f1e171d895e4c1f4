"""From a table with known roles to each kind of data that the engine takes."""
