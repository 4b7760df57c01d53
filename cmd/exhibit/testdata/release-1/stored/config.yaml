format: 1
inputs: [review-2025.csv]
out: configured
formats: [json]
paper: a4
methods: [reserve-review]
jobs: 1
prior: results/review-2025/prior.json
template: ""
font: ""
identity:
  company: Example Insurance Company
  logo: ""
  purpose: Quarterly review of unpaid claims
  intended_users: Management
  valuation_date: 2025-12-31
  currency: USD
  units: thousands
  draft: true
  reliances: The data have not been audited.
parameters:
  Incurred tail: 1.01
columns:
  ACC_YR: Accident year
limits: {bytes: 1073741824, cells: 50000000, sheets: 1000}
watch: {inbox: inbox, out: watched, settle: 50ms, poll: 50ms, timeout: 30m}
schedule:
  time_zone: UTC
  retry: 15m
  timeout: 30m
  state: schedule-state.json
  jobs:
    - name: reserves
      days_after_quarter_end: 15
      at: "06:00"
      time_zone: America/New_York
      inputs: [data/2025Q4/review.csv]
      out: scheduled
    - {name: weekly, cron: "0 6 * * 1", inputs: [inbox/east], out: weekly}
on_finish: []
