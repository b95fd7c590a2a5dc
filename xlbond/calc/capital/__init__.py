"""What makes a bond capital: resets, events, write-downs, calls and their deadlines."""
