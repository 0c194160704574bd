from assays.instruments import chemstation, chromeleon, masshunter, msd, plain, shimadzu
from assays.instruments.rows import Export, Results
from tables.errors import UnreadableFile

# Each answers None for a file that is not its own. The plain table comes last, since it takes the most.
LAYOUTS = [chemstation.read, msd.read, shimadzu.read, masshunter.read, chromeleon.read, plain.read]


def read_results(content: bytes) -> Results:
    export = Export(content)
    for read in LAYOUTS:
        if results := read(export):
            return results.finish()
    raise UnreadableFile(
        "The layout of this file is not known. Send a table headed Sample, Compound, Amount and Unit, or an "
        "export from Agilent ChemStation, MSD or MassHunter, Shimadzu, or Chromeleon."
    )
