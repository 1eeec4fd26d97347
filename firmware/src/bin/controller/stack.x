/* The stack gets the RAM that is left. docs/performance.md gives its deepest use. */
ASSERT(_stack_start - _stack_end >= 20K, "the controller's buffers leave less than 20 KiB of stack");
