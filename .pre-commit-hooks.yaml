# The whole folder is checked, since a change to one file can break the budgets that link to it.
- id: uncbudget-check
  name: uncbudget check
  description: Run the checks of every measurement-uncertainty budget.
  entry: uncbudget check
  args: ["."]
  language: python
  files: '(?i)\.(ya?ml|csv|tsv|txt|xlsx)$'
  pass_filenames: false
