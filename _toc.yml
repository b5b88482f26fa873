format: jb-book
root: book/intro
parts:
  - caption: I Foundations
    chapters:
      - file: book/prerequisites
      - file: notebooks/01_seeing_heavy_tails
      - file: notebooks/02_fitting_and_testing
  - caption: II The Clauset–Shalizi–Newman method
    chapters:
      - file: notebooks/03_estimating_the_exponent
      - file: notebooks/04_finding_the_tail
      - file: notebooks/05_is_it_plausible
      - file: notebooks/06_is_something_else_better
      - file: notebooks/labs/A_the_method_from_nothing
      - file: book/russian
  - caption: III Finite samples
    chapters:
      - file: notebooks/07_the_largest_value
      - file: notebooks/08_noise_and_fast_p_values
      - file: notebooks/labs/B_finite_samples
  - caption: IV Bounded laws
    chapters:
      - file: notebooks/09_two_ends
      - file: notebooks/10_searching_for_the_range
      - file: notebooks/labs/C_two_ends
  - caption: V Bayesian estimation
    chapters:
      - file: notebooks/11_cutoffs_and_priors
      - file: notebooks/12_markov_chain_monte_carlo
      - file: notebooks/labs/D_markov_chains
  - caption: VI Practice
    chapters:
      - file: notebooks/13_your_own_data
  - caption: VII Further
    chapters:
      - file: notebooks/14_rounded_and_binned_data
      - file: notebooks/15_approaching_a_power_law
      - file: notebooks/16_where_power_laws_come_from
      - file: notebooks/17_groups_and_time
      - file: notebooks/18_surveys_and_capped_values
      - file: notebooks/19_other_things_called_a_power_law
  - caption: Study aids
    chapters:
      - file: book/methods
      - file: book/mistakes
      - file: book/notation
  - caption: For lecturers
    chapters:
      - file: book/teaching
      - file: book/plans
      - file: book/lessons
      - file: book/handout
      - file: book/slides
      - file: book/grading
      - file: book/assignments
      - file: book/exams
  - caption: The package
    chapters:
      - file: book/files
      - file: book/analyze
      - file: book/tails
      - file: book/groups
      - file: book/surveys
      - file: book/own_model
      - file: book/other_tools
      - file: book/api/index
        sections:
          - file: book/api/data
          - file: book/api/fitting
          - file: book/api/models
          - file: book/api/finite_sample
          - file: book/api/bounded
          - file: book/api/bayes
          - file: book/api/extremes
          - file: book/api/groups
          - file: book/api/surveys
          - file: book/api/ranks_and_curves
          - file: book/api/mechanisms
          - file: book/api/plots
      - file: book/limits
      - file: book/validation
        sections:
          - file: book/validation/fits
          - file: book/validation/analyze
          - file: book/validation/large_samples
          - file: book/validation/finite_sample
          - file: book/validation/bounded
          - file: book/validation/bayes
          - file: book/validation/tails
          - file: book/validation/groups
          - file: book/validation/surveys
          - file: book/validation/ranks_and_curves
          - file: book/validation/files
      - file: book/speed
      - file: book/contributing
  - caption: Sources
    chapters:
      - file: book/departures
      - file: book/bibliography
      - file: book/data
