# The labs. scripts/lab does the work, and docs/labs.md is the instructor's guide.

$(call verbatim,LAB OUT HANDINS STUDENT SOLUTION)

# scripts/mk/sim.mk, which has the rule for these objects, is read after this file.
.SECONDEXPANSION:
lab_objects = $(patsubst %.c,$(B)/sim/plain/%.o,$(SIM_SOURCES) $(wildcard $(1)))

# The host tests and the labs' own, with no sanitizer, since some containers cannot run one.
LAB_TEST_SOURCES := labs/runner.c labs/*/tests.c \
    $(filter-out %/main.c,$(wildcard tests/host/*.c))
$(B)/lab-tests: $$(call lab_objects,$(LAB_TEST_SOURCES))
	$(HOSTCC) $^ -Wl,--wrap=call_begin -lcmocka -o $@

$(B)/workloads: $$(call lab_objects,labs/replacement/workloads.c)
	$(HOSTCC) $^ -o $@

LAB_PROGRAMS := $(if $(wildcard tests/host/drive.c),$(B)/lab-tests) \
    $(if $(wildcard labs/replacement),$(B)/workloads)
TEST_DEPS += $(LAB_PROGRAMS)

.PHONY: labs handout grade handin grade-all autograder labtest lab-deps
labs: ## Print the labs' names
handout: ## Make the student's tree of LAB in the folder OUT
grade: ## Print this tree's marks for LAB, and write build/results.json
handin: ## Pack your work on LAB; STUDENT='name' puts your name on the mark sheet
grade-all: ## Grade the archives in the folder HANDINS, into the CSV file OUT
autograder: ## Make the Gradescope autograder of LAB
labs handout grade handin grade-all autograder:
	@exec $(PYTHON) scripts/lab $@

# A student's tree has no other tests.
ifeq ($(wildcard scripts/mk/test.mk),)
.PHONY: test
test: grade
endif

lab-deps: all $(B)/explore $(B)/crash/crashload $(LAB_PROGRAMS)

labtest: lab-deps ## Grade each lab's starting tree, solution and planted bugs; LAB narrows it
	@PYTHONPATH=tests $(TEST_PYTHON) -m labs.matrix "$$FUGUE_LAB"
