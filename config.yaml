# Every key is optional. Paths are relative to this file. A flag beats a key, and
# an unknown key is an error. docs/configuration.md has the details.
# Put a Windows path in single quotes: 'C:\actuarial\reports'.
format: 1

# What `exhibit run` does with no file named: files, folders or patterns.
inputs:
  - samples/quarterly-review.xlsx
out: out
formats: [xlsx, pdf, json]
paper: letter # or a4

# methods: [reserve-review, mack]  # only these run
# jobs: 2                          # files at once; by default one for each core
# prior: auto                      # or the result folder of the last review
# keep: 8                          # earlier results in each history; by default all
# template: templates/reserve-summary-form.xlsx
# font: fonts/other-scripts.ttf    # for text outside Latin, Greek and Cyrillic

# Printed on the cover and on each exhibit. A sheet's own rows beat these.
# identity:
#   company: Example Insurance Company
#   logo: logo.png
#   purpose: Quarterly review of unpaid claims
#   intended_users: Management and the audit committee
#   valuation_date: 2025-12-31
#   currency: USD
#   units: thousands
#   draft: true
#   reliances: The data were supplied by the company and have not been audited.

# Defaults for any sheet's parameters. The sheet beats these, and --set beats the sheet.
# parameters:
#   Average: volume 5
#   Discount rate: 4%

# A claims system's own headers, each with the header that it stands for.
# columns:
#   ACC_YR: Accident year
#   PD_AMT: Paid

# Folders, besides an input's own, from which its Sources table may read.
# source_roots: [../extracts]

# Larger inputs are refused. These are the defaults.
limits:
  bytes: 1073741824 # unpacked
  cells: 50000000
  sheets: 1000
  memory: 4 GiB # for the work on one file

# For `exhibit watch`. The times are the defaults.
watch:
  inbox: inbox
  settle: 2s
  poll: 2s
  timeout: 30m

# For `exhibit schedule`. {year} and {quarter} are those of the quarter that ended.
schedule:
  time_zone: America/New_York
  jobs:
    - name: reserves
      days_after_quarter_end: 15
      at: "06:00"
      inputs: ["data/{year}Q{quarter}/review.xlsx"]
      out: "out/{year}Q{quarter}"

# Run by both when a file is finished, with the result folder and the outcome added.
# on_finish: [./notify, --to, actuarial]
