// Throws through several calls, and calls on from where each exception is caught.
#include <pthread.h>

#define FUNCTION extern "C" __attribute__((noinline))

FUNCTION void leaf() { asm volatile(""); }
FUNCTION void thrower() { throw 1; }
FUNCTION void middle() { thrower(); leaf(); }

// Its frame is larger than those that the exception left.
FUNCTION void recover()
{
	char room[4096];

	asm volatile("" : : "r"(room) : "memory");
}

FUNCTION void again()
{
	try { middle(); } catch (int) { leaf(); throw; }
}

// The outermost of three calls catches.
FUNCTION void nested(int depth)
{
	try { depth < 2 ? nested(depth + 1) : thrower(); } catch (int) { if (depth) throw; recover(); }
}

FUNCTION void *elsewhere(void *)
{
	try { thrower(); } catch (int) {}
	return nullptr;
}

int main()
{
	pthread_t thread;

	try { middle(); } catch (int) { recover(); }
	try { again(); } catch (int) {}
	nested(0);
	pthread_create(&thread, nullptr, elsewhere, nullptr);
	pthread_join(thread, nullptr);
	leaf();
}
