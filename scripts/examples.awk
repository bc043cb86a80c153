# SPDX-License-Identifier: GPL-2.0
# Print the C examples of one page of the manual, or of the README, as one C file.
/^```/ { fenced = 0 }
/^[^ \t]/ { indented = 0 }
fenced || indented
/^```c$/ { fenced = 1 }
/^\.\. code-block:: c$/ { indented = 1 }
/^(```c|\.\. code-block:: c)$/ { print "#line " NR + 1 " \"" FILENAME "\"" }
