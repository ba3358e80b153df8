# make demo [SOURCE=folder-or-video] [TRACKER=name] [BOX=x,y,w,h] [VIDEO=file] [DISTRO=jazzy]
# make test [TESTS='pytest arguments'] [DISTRO=jazzy]

# Handed over in the environment, so that no shell reads a file's name.
export DEMO_SOURCE := $(value SOURCE)
export DEMO_TRACKER := $(value TRACKER)
export DEMO_BOX := $(value BOX)
export DEMO_VIDEO := $(value VIDEO)
unexport SOURCE TRACKER BOX VIDEO

# Other tools keep a DISTRO of their own in the environment, so from there only ours count.
ifneq ($(filter command,$(origin DISTRO))$(filter jazzy kilted,$(value DISTRO)),)
export IR_TRACKING_DISTRO := $(value DISTRO)
endif

.PHONY: demo test docs clean

demo:
	@scripts/in-ros python3 scripts/demo.py

test:
	@scripts/check $(TESTS)

docs:
	@scripts/in-ros python3 scripts/generate_docs.py

clean:
	rm -rf .build output
