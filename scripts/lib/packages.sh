# shellcheck shell=sh disable=SC2034
# The Debian packages that the scripts install.

# For configs/demo.yaml, through a sound card.
demo_packages="hexter xsynth-dssi whysynth swh-plugins libasound2"

# For configs/keys.yaml.
keys_packages="liblilv-0-0 mda-lv2 setbfree avldrums.lv2 dragonfly-reverb-lv2"

# For every session in configs/.
example_packages="$demo_packages fluidsynth-dssi timgm6mb-soundfont tap-plugins $keys_packages"

# Every LV2 plugin that Debian has.
lv2_packages="lsp-plugins-lv2 x42-plugins swh-lv2 guitarix-lv2 calf-plugins mda-lv2 blop-lv2
	invada-studio-plugins-lv2 fomp eq10q zam-plugins dpf-plugins-lv2 ardour-lv2-plugins lv2-examples
	zynaddsubfx-lv2 rubberband-lv2 avldrums.lv2 dragonfly-reverb-lv2 setbfree so-synth-lv2 yoshimi
	drumgizmo drumkv1-lv2 abgate lv2vocoder vocproc padthv1-lv2 samplv1-lv2 foo-yc20 synthv1-lv2 ir.lv2"

# Every plugin that the tests load.
plugin_packages="$example_packages $lv2_packages dssi-example-plugins wsynth-dssi amsynth zynaddsubfx-dssi
	dpf-plugins-dssi dpf-plugins-ladspa ladspa-sdk caps cmt blop lsp-plugins-ladspa zam-plugins
	rubberband-ladspa fil-plugins mcp-plugins rev-plugins ste-plugins amb-plugins omins vco-plugins
	wah-plugins invada-studio-plugins-ladspa guitarix-ladspa autotalent bs2b-ladspa blepvco"

# Compilers, headers, and the real programs that the tests hold dssihost against.
test_packages="$plugin_packages gcc libc6-dev dssi-dev libasound2-dev libjack-jackd2-dev liblo-dev
	jackd2 pipewire pipewire-jack pipewire-alsa wireplumber fluidsynth liblo-tools dssi-utils dssi-host-jack
	sox ffmpeg flac midicsv xvfb xdotool chromium qemu-user procps
	iproute2 bash-completion groff-base systemd lv2-dev lilv-utils lv2file jalv"

# For scripts/test --all.
alsa_packages="qemu-system-x86 busybox-static cpio kmod alsa-utils"
wine_packages="wine wine64 gcc-mingw-w64-x86-64"
netjack_packages="iproute2"
cross_packages="libc6-amd64-cross libc6-arm64-cross zip"
