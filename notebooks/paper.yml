# The paper's design, repeated four times so that the noise of one run can be measured.
format: 1
profiles: 12
repeats: 4
seed: 0
shape: [4, 2]
bounds: [0.15, 0.9]
networks:
  - karate
  - email
  - lesmis
  - erdos_renyi
  - dcsbm
  - preferential
  - network: conover
    watch: [10391, 2624, 2018]
  - network: congress
    watch: [RepBobGood, RepBost, SpeakerPelosi]
