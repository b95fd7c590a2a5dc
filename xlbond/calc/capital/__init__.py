"""What makes a bond capital: resets, write-downs, calls and their deadlines."""
