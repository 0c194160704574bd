"""What a formulation gives (17 CCR 94515), and how it compares with the laboratory's results."""
