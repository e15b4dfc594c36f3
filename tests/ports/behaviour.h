/* What every port must do, in closed loop with the host port's motor. */
#ifndef TESTS_PORTS_BEHAVIOUR_H
#define TESTS_PORTS_BEHAVIOUR_H

/* Returns the number of tests that failed. */
int run_behaviour_tests(void);

#endif
