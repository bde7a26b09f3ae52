; The handlers of hooks.inc, for 32-bit code.
%define WIDTH 32
%include "hooks.inc"
