"""One exact periodic graph, of any dimension: its readers, components, symmetries and tubes."""
