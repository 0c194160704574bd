"""CARB Method 310: consumer products, antiperspirants and aerosol coatings."""
