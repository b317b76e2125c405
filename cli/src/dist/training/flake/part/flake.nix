{ outputs = _: { answer = 42; }; }
