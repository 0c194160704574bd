"""Reads a PDF back, as someone who searches it would."""

from io import BytesIO

from pypdf import PdfReader


def pdf_pages(content):
    """Each page's text, with every run of white space as one space."""
    pages = PdfReader(BytesIO(content)).pages
    return [" ".join(page.extract_text().replace("\u200b", "").split()) for page in pages]


def pdf_text(content):
    return " ".join(pdf_pages(content))
