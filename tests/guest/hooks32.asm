%define WIDTH 32
%include "hooks.inc"
