echo 'Hello';
