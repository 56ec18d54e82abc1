"""What all venues see alike: away quotes, halts, price bands and the short-sale restriction."""
