; The handlers of hooks.inc, for 16-bit code.
%define WIDTH 16
%include "hooks.inc"
