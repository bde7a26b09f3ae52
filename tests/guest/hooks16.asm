%define WIDTH 16
%include "hooks.inc"
